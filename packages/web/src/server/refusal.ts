import type { Notice } from '@ermine-ams/core';

/** An answer of no, with its HTTP status and words for the user. */
export class Refusal extends Error {
  readonly status: number;
  /** The same as data, where the library refused. */
  readonly notices?: Notice[];

  constructor(status: 400 | 401 | 403 | 404 | 409 | 422, message: string, notices?: Notice[]) {
    super(message);
    this.status = status;
    this.notices = notices;
  }
}
