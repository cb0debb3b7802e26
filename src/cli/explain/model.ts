export interface ExplainOptions {
  explain?: boolean;
  endpoint?: string;
  model?: string;
  sendSource?: boolean;
}

/** Without `model`, the text is a note and our rules' own explanation. */
export interface Explanation {
  text: string;
  model?: string;
}
