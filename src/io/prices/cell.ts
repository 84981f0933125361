/** The trimmed text of a cell, and the line of the file that its row starts on. */
export interface Cell {
  line: number;
  text: string;
}
