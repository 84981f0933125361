import type { InputError } from "../../input-error.ts";
import { isBlank } from "../lines.ts";
import { parseNumber } from "../numbers.ts";
import { errorAtLine, lineAt, quote } from "../syntax-error.ts";
import { CONSTRAINTS_SOURCE, KEYWORD_SOURCE, type Section, sectionOf } from "./keywords.ts";

export type Comparison = "<=" | ">=" | "=";

const NAME_CHARACTER: string = String.raw`[^\s\x00-\x1f+\-−*^<>=≤≥:[\]\\]`;
/** Subscripts such as x[1,2] are outside the standard, but modelling languages write them. */
const NAME_SOURCE: string = String.raw`(?!\.?\d|[./](?!${NAME_CHARACTER})|/\.?\d)${NAME_CHARACTER}+(?:\[[^\s[\]^*]*\]${NAME_CHARACTER}*){0,8}`;

const NAME: RegExp = new RegExp(NAME_SOURCE, "y");
/** A row's name may hold more than a variable's, such as a hyphen or a leading digit. */
const LABEL: RegExp = /([^\s:+*^<>=\\]{1,1024})[ \t]*:/y;
/** A word is a name rather than a keyword when what follows it could only follow a name. */
const KEYWORD: RegExp = new RegExp(
  String.raw`(?:${KEYWORD_SOURCE})(?!${NAME_CHARACTER}|[-[]|[ \t]*(?:[<>=≤≥:^*]|free[ \t]*(?:\n|$)))`,
  "iy",
);
/** What follows a keyword that has its line to itself: no comparison, and no Subject To as after an objective. */
const AFTER_LONE_KEYWORD: RegExp = new RegExp(
  String.raw`[ \t]*(?:\\[^\n]*)?(?:$|\n(?!\s*(?:[<>=≤≥]|(?:${CONSTRAINTS_SOURCE})[ \t]*\n)))`,
  "iy",
);
/** These are likelier to be names than keywords, unless they stand alone. */
const RARE_KEYWORD: RegExp = /^(?:ints?|pwl|sos\d|scenario.*)$/i;
const NUMBER: RegExp = /(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?/iy;
const INFINITY: RegExp = new RegExp(`inf(?:inity)?(?!${NAME_CHARACTER})`, "iy");
const COMPARISON: RegExp = /<=?|=<|>=?|=>|==?|[≤≥]/y;
const WORD: RegExp = /\S*/y;

/** A place in the text that the scanner can return to. */
interface Mark {
  position: number;
  startsLine: boolean;
}

/** Reads the tokens of an LP file on demand. It always rests at the start of a token, or at the end. */
export class Scanner {
  /** Whether the next token is the first of its line. */
  startsLine: boolean = true;
  /** Whether the tokens up to the next one lie on more than one line. */
  isMultiline: boolean = false;
  /** Whether a word was taken for a name only because it shares its line. */
  passedKeyword: boolean = false;
  private position: number = 0;
  /** Where the last token taken began. */
  private previous: number = 0;
  /** Where the first token begins. */
  private readonly first: number;
  private readonly text: string;
  private readonly keywords: "alone" | "anywhere";

  /** `keywords` says where on a line a keyword counts as one. The first of the file always does. */
  constructor(text: string, keywords: "alone" | "anywhere") {
    this.text = text;
    this.keywords = keywords;
    this.skipTo(0);
    this.first = this.position;
    this.startsLine = true;
    this.isMultiline = false;
  }

  get atEnd(): boolean {
    return this.position >= this.text.length;
  }

  /** Whether blanks separate the next token from the last. */
  get followsBlank(): boolean {
    return isBlank(this.text.charCodeAt(this.position - 1));
  }

  /** How the next token is set: what stands before it, and whether it starts with a capital. */
  style(): string {
    return `${this.text[this.position - 1]}${/\p{Lu}/u.test(this.text[this.position])}`;
  }

  /** An error about what has just been taken. */
  error(cause: string): InputError {
    return errorAtLine(lineAt(this.text, this.previous), cause);
  }

  errorsHere(): (cause: string) => InputError {
    const { text, previous } = this;
    return (cause: string): InputError => errorAtLine(lineAt(text, previous), cause);
  }

  /** An error about the next token. */
  unexpected(expected: string): InputError {
    if (this.atEnd) return this.error(`the file is truncated: expected ${expected}`);
    const found = quote(this.match(WORD)?.[0] ?? "");
    return errorAtLine(lineAt(this.text, this.position), `expected ${expected}, but found ${found}`);
  }

  mark(): Mark {
    return { position: this.position, startsLine: this.startsLine };
  }

  /** Returns to a mark, or to the middle of its token. */
  rewind(mark: Mark, charactersIn: number = 0): void {
    this.position = mark.position + charactersIn;
    this.startsLine = mark.startsLine && charactersIn === 0;
  }

  sees(symbol: string): boolean {
    return this.text.startsWith(symbol, this.position);
  }

  /** The pattern must be sticky. */
  seesPattern(pattern: RegExp): boolean {
    return this.match(pattern) !== null;
  }

  takeSymbol(symbol: string): boolean {
    if (!this.sees(symbol)) return false;
    this.skipTo(this.position + symbol.length);
    return true;
  }

  /** The product of a run of signs, or undefined if there is none. */
  takeSign(): number | undefined {
    let sign: number | undefined;
    for (;;) {
      if (this.takeSymbol("+")) sign ??= 1;
      else if (this.takeSymbol("-") || this.takeSymbol("−")) sign = -(sign ?? 1);
      else return sign;
    }
  }

  takeNumeral(): string | undefined {
    return this.take(NUMBER)?.[0];
  }

  /** A signed number or infinity. Takes nothing if there is none. */
  takeLimit(): number | undefined {
    const start = this.mark();
    const sign = this.takeSign() ?? 1;
    const word = this.takeNumeral() ?? this.take(INFINITY)?.[0];
    if (word !== undefined) return sign * parseNumber(word) + 0;
    this.rewind(start);
    return undefined;
  }

  seesName(): boolean {
    return this.match(NAME) !== null;
  }

  takeName(): string | undefined {
    return this.take(NAME)?.[0];
  }

  seesLabel(): boolean {
    return this.match(LABEL) !== null;
  }

  takeLabel(): string | undefined {
    return this.take(LABEL)?.[1];
  }

  takeComparison(): Comparison | undefined {
    const symbol = this.take(COMPARISON)?.[0];
    if (symbol === undefined) return undefined;
    if (/[<≤]/.test(symbol)) return "<=";
    return /[>≥]/.test(symbol) ? ">=" : "=";
  }

  peekSection(): Section | undefined {
    const match = this.match(KEYWORD);
    if (!match) return undefined;
    const countsAnywhere = this.keywords === "anywhere" && !RARE_KEYWORD.test(match[0]);
    if (countsAnywhere || this.position === this.first) return sectionOf(match);
    AFTER_LONE_KEYWORD.lastIndex = KEYWORD.lastIndex;
    if (this.startsLine && AFTER_LONE_KEYWORD.test(this.text)) return sectionOf(match);
    this.passedKeyword = true;
    return undefined;
  }

  atSectionEnd(): boolean {
    return this.atEnd || this.peekSection() !== undefined;
  }

  takeSection(): Section | undefined {
    const section = this.peekSection();
    if (section) this.take(KEYWORD);
    return section;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    return pattern.exec(this.text);
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const match = this.match(pattern);
    if (match) this.skipTo(pattern.lastIndex);
    return match;
  }

  /** Moves to the first token at or after `start`, past blanks and the comments that run from "\" to the line's end. */
  private skipTo(start: number): void {
    const { text } = this;
    this.previous = this.position;
    this.startsLine = false;
    let inComment = false;
    let i = start;
    for (; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code === 0x0a) this.startsLine = true;
      if (code === 0x0a || code === 0x5c) inComment = code === 0x5c;
      else if (!inComment && !isBlank(code)) break;
    }
    this.position = i;
    if (this.startsLine && !this.atEnd) this.isMultiline = true;
  }
}
