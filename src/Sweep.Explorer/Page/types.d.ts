// What the page and the server send each other. The server's side is in Views/Request.cs, Descriptions.cs,
// Maps/MapMessage.cs and Scenarios/ScenarioPanel.cs.

type Values = Record<string, number>;

interface Edits {
  builtIn: string | null;
  model: string | null;
  until: number | null;
  formulas: string[];
  inputs: string[];
}
interface InputRange {
  name: string;
  from: number;
  to: number;
  log: boolean;
  values: number[] | null;
}
interface ColorRange {
  from: number;
  to: number;
  log: boolean;
}

interface View {
  output: string;
  x: InputRange;
  y: InputRange | null;
  set: Values;
  points: number;
  draws: number;
  along: string | null;
  critical: boolean;
  colors: ColorRange | null;
}

/** All that the address keeps. */
interface Saved {
  edits: Edits;
  view: View;
  /** The chosen scenario's value on each axis. */
  point: number[] | null;
  /** The editor's text while it is not a valid model. */
  draft: string | null;
  /** A hash of the file that the edits began from. */
  base: number | null;
  isEditing: boolean;
}

interface Problem {
  file: string;
  line: number;
  column: number;
  message: string;
}

interface Input {
  name: string;
  description: string;
  group: string;
  value: number | null;
  min: number | null;
  max: number | null;
  drawnFrom: string | null;
  track: InputRange;
  axis: InputRange;
}

interface Description {
  name: string;
  description: string;
  isStudy: boolean;
  modelFile: string;
  disk: { revision: number; text: string; problems: Problem[] };
  alternatives: string[];
  inputs: Input[];
  hasUnlisted: boolean;
  outputs: { name: string; formula: string; isSuggested: boolean }[];
  scenarios: { name: string; values: Values }[];
  until: number;
  hasBranches: boolean;
  notes: string[];
  inferred: string[];
  warnings: Problem[];
  start: View;
}

/** A place is a share of the plot's width or height, from its bottom left corner. */
interface Tick {
  at: number;
  text: string;
}

interface Side {
  name: string;
  label: string;
  log: boolean;
  /** The values of the finished map. */
  values: number[];
  /** The points among them that this picture has. */
  computed: number[];
  ticks: Tick[];
}

interface PictureHead {
  title: string;
  name: string;
  isShare: boolean;
  hasR0: boolean;
  draws: number;
  categories: string[];
  x: Side;
  y: Side;
  palette: number[];
  bar: (ColorRange & { ticks: Tick[] }) | null;
  areas: { name: string; color: string }[];
  /** Each line is its places, across and up in turn. */
  curves: { name: string; dashes: number[]; lines: number[][] }[];
  /** Over one input, the place of each value. */
  heights: (number | null)[] | null;
  best: number[] | null;
  failures: { code: number; reason: string; cells: number }[];
  followers: Record<string, number | null>;
}

interface MapStep {
  progress: number;
  isDone: boolean;
  compiled: number;
  jitted: number;
  picture: PictureHead | null;
}
interface Part {
  part: string;
  table: string[][];
  sentences: string[];
  figures: string[];
}

/** The messages that answer each kind of request. */
interface Answers {
  files: { revision: number };
  describe: Description;
  map: MapStep;
  scenario: Part;
  download: { progress?: number; name?: string };
}

/** A column and a row of the finished map. */
interface Cell {
  column: number;
  row: number;
}
interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}
