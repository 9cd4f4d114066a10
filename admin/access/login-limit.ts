import { MINUTE, SECOND } from '../../core/model/time.js';

const WINDOW = 15 * MINUTE;
const PER_ADDRESS = 5;
/** Bounds guessing from many addresses, and the memory that this takes. */
const IN_ALL = 100;

/** Counts the failed logins of this process. */
export class LoginLimit {
  #attempts: { address: string; time: number }[] = [];

  constructor(private readonly now: () => number) {}

  /**
   * Returns the seconds to wait, or 0 after counting an attempt.
   * It counts before the password is checked, so that attempts made at once cannot pass the limit together.
   */
  take(address: string): number {
    const now = this.now();
    this.#attempts = this.#attempts.filter(({ time }) => time > now - WINDOW);
    const own = this.#attempts.filter((attempt) => attempt.address === address);
    const blocking = own.at(-PER_ADDRESS) ?? this.#attempts.at(-IN_ALL);
    if (blocking) return Math.ceil((blocking.time + WINDOW - now) / SECOND);
    this.#attempts.push({ address, time: now });
    return 0;
  }

  /** Forgets the address's last so many attempts. */
  forgive(address: string, count: number): void {
    const forgiven = this.#attempts.filter((attempt) => attempt.address === address).slice(-count);
    this.#attempts = this.#attempts.filter((attempt) => !forgiven.includes(attempt));
  }
}
