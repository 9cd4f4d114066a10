let readOnly = false;

export function followRights({ access = 'full' }: { name: string; access?: string }): void {
  readOnly = access !== 'full';
}

/** The server decides. This only keeps from a read-only login the buttons that it would be refused. */
export function mayChange(): boolean {
  return !readOnly;
}
