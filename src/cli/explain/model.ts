export interface ExplainOptions {
  explain?: boolean;
  endpoint?: string;
  model?: string;
  sendSource?: boolean;
}

/** Without `model`, the text is a note and our rules' own explanation. */
export interface Explanation {
  text: string;
  /** Why the model gave no text. */
  failure?: string;
  model?: string;
}
