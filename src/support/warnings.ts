/** Something the user should know about an answer that was still given. */
export interface Warning {
  /** A stable kebab-case name, such as `guessed-statistics`. */
  readonly code: string;
  readonly message: string;
  /** The number of the warning that MySQL raises, where it raises one. */
  readonly errno?: number;
}

/** Collects warnings, each message once. */
export class Warnings {
  private readonly byMessage = new Map<string, Warning>();

  add(code: string, message: string, errno?: number): void {
    this.byMessage.set(message, errno === undefined ? { code, message } : { code, message, errno });
  }

  list(): Warning[] {
    return [...this.byMessage.values()];
  }
}
