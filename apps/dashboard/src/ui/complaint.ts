/** One thing that is wrong, and the field that it is about. */
export interface Complaint {
  field?: string;
  text: string;
  /** The API's English, where `text` is a translation that says less. */
  original?: string;
}

/** Gives the form's label for a field of the API. */
export type LabelOf = (field: string) => string | undefined;

/** What an error says about one field, or about none. */
export interface Part {
  sentence: string;
  /** The field whose name begins the sentence. */
  subject?: string;
  /** All that the error names. */
  fields: string[];
}
