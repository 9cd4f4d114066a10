// All of these are made up.
const DAEMON = 'From: Mail Delivery System <MAILER-DAEMON@mx.example.org>\nTo: registry@example.edu';
const ORIGINAL = 'From: registry@example.edu\nTo: ana@example.org\nSubject: No such user\n\nUser unknown, 550.';
export const UNKNOWN = '550 5.1.1 No such user here';

function report(type, part, original, head = DAEMON) {
  return `${head}
Subject: Report
Content-Type: multipart/report; report-type=${type}; boundary="b"

--b
Content-Type: text/plain

See below.
--b
Content-Type: message/${type}

${part}

--b
Content-Type: message/rfc822

${original}
--b--
`;
}

export function dsn(
  address,
  { reply = UNKNOWN, status = '5.0.0', action = 'failed', original = ORIGINAL, head = DAEMON } = {},
) {
  const fields = `Final-Recipient: rfc822; ${address}\nAction: ${action}\nStatus: ${status}`;
  const diagnostic = reply && `\nDiagnostic-Code: smtp; ${reply}`;
  return report('delivery-status', `Reporting-MTA: dns; mx.example.org\n\n${fields}${diagnostic}`, original, head);
}

export function complaint(address, { type = 'abuse', original = ORIGINAL } = {}) {
  return report('feedback-report', `Feedback-Type: ${type}\nVersion: 1\nOriginal-Rcpt-To: ${address}`, original);
}

export function prose(text, { head = `${DAEMON}\nSubject: Trouble`, original = ORIGINAL } = {}) {
  return `${head}\n\n${text}\n\n--- Original message ---\n\n${original}\n`;
}
