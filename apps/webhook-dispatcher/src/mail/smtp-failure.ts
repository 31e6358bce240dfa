/** The fields that nodemailer puts on its errors. */
export interface SmtpError extends Error {
  code?: string;
  command?: string;
  response?: string;
  responseCode?: number;
}

export interface SmtpFailure {
  /** For the merchant, and stored in clear, so it quotes nothing. */
  error: string;
  isFinal: boolean;
  /** What the server said of this mail. It may quote the address. */
  answer?: string;
  /** For the operator's log. Only what cannot hold an address. */
  cause?: string;
}

const AUTHENTICATION_REQUIRED = 530;
const NETWORK_CODES = new Set(['ESOCKET', 'ECONNECTION', 'EDNS', 'ETIMEDOUT', 'ETLS']);

/** Only a permanent answer about this very mail is final. All else is the operator's to mend. */
export function failureOf(failure: SmtpError): SmtpFailure {
  const { code = '', command, response, responseCode: status, message } = failure;
  const retried = (error: string): SmtpFailure => ({
    error,
    isFinal: false,
    cause: !response && NETWORK_CODES.has(code) ? message : code || failure.name,
  });
  if (code === 'EAUTH' || status === AUTHENTICATION_REQUIRED) {
    return retried("The mail server did not accept the gateway's login.");
  }
  if (status && (command === 'RCPT TO' || command === 'DATA')) {
    const what = command === 'DATA' ? 'message' : 'address';
    const isFinal = status >= 500;
    const error = `The mail server refused the ${what}${isFinal ? '' : ' for now'} (SMTP ${status}).`;
    return { error, isFinal, answer: response };
  }
  if (code === 'EENVELOPE' && command === 'API') {
    return { error: 'No mail can be sent to this address.', isFinal: true };
  }
  if (command === 'MAIL FROM') return retried("The mail server refused the gateway's own address.");
  if (code === 'ETLS' || /certificate|SSL|TLS/.test(response ? '' : message)) {
    return retried('No secure connection to the mail server could be made.');
  }
  if (code === 'ETIMEDOUT' || failure.name === 'AbortError') {
    return retried('The mail server did not answer in time.');
  }
  return retried('The mail server could not be reached, or broke off.');
}
