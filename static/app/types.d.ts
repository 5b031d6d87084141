// Short names for what the server sends. `scripts/check-frontend` makes "board-api" from its schema.

type Schemas = import("board-api").components["schemas"];

type ServedBoard = Schemas["ServedBoard"];
type PublicBoard = Schemas["PublicBoard"];
type Facility = Schemas["ServedFacility"];
type FacilityFile = Schemas["FacilityFile"];
type Sector = Schemas["SectorRow"];
type Status = Schemas["StatusKey"] & { diverts_from?: string[] };
type StatusForm = Schemas["StatusForm"];
type DeclaredStatus = Schemas["DeclaredStatus"];
type Condition = Schemas["RunningCondition"];
type Rotation = Schemas["RotationRow"];
type Neighbor = Schemas["Neighbour"];
type LogEvent = Schemas["EventRow"];
type Run = Schemas["OffloadRow"];
type Incident = Schemas["IncidentRow"];
type Offer = Schemas["OfferRow"];
type Patients = Schemas["Patients"];
type RollCall = Schemas["RollCallRow"];
type RollCallEntry = Schemas["EntryRow"];

/** What changes with no new revision. `connected` is null while it is not known. */
interface Surroundings {
  neighbours: Neighbor[];
  connected: string[] | null;
}

type Board = ServedBoard & Surroundings;

/** Who the person at this screen is to one region. */
interface Viewer {
  region: string;
  name: string;
  role: string;
  facilities: string[];
}

/** Made by statusboard/templatetags/shell.py. */
interface PageConfig {
  screen: string;
  region: string;
  facility: string;
  also: string[];
  user: number | null;
  token: string;
  watched: Viewer[];
}

/** What `el` and `paint` take. Strings and numbers become text, and falsy values are left out. */
type Child = Node | string | number | boolean | null | undefined | Child[];

/** A request that changes something. `preview` is what to ask in its place for a forecast. */
interface Change {
  path: string;
  method?: string;
  region?: string;
  body?: object;
  upload?: Upload;
  preview?: Change;
}

/** A file that goes with a change. Its name tells one change from another, as a `File` cannot. */
interface Upload {
  field: string;
  file: File;
  name: string;
}

/** The API's outcomes, with "invalid" for bad input and "unknown" when no answer came. */
interface Verdict {
  outcome: "accepted" | "overridden" | "pending" | "refused" | "invalid" | "unknown";
  message: string;
  revision?: number;
  /** Of what the change created. */
  number?: number | null;
  missing?: string[];
  faults?: Record<string, string>;
}

type FieldValue = string | number | boolean | string[];
type FormValues = Record<string, FieldValue>;

interface Field {
  name: string;
  label: string;
  type?: "text" | "paragraph" | "number" | "stepper" | "confirmation" | "choice" | "date" | "time";
  hint?: string;
  value?: FieldValue;
  required?: boolean;
  choices?: string[][];
  suggestions?: string[];
  color?: string;
  /** The name under which the server reports its faults, if not its own. */
  faultName?: string;
  /** Whether it stays hidden until the server asks for it. */
  onlyIfAsked?: boolean;
}

/** A field as it stands in a form. */
interface Control {
  name: string;
  node: HTMLElement;
  required?: boolean;
  faultName?: string;
  read(): FieldValue;
  mark(fault?: string): void;
}

interface Alarm {
  /** The same key means the same alarm, in every tab and after a reload. */
  key: string;
  /** A "standing" line is silent. The others sound, the graver more often. */
  level: "critical" | "warning" | "notice" | "standing";
  title: string;
  text?: Child;
  actions?: Child;
  /** Whether it is acknowledged in this browser. Otherwise only an answer to the server ends it. */
  dismissible?: boolean;
  /** The words on the button that dismisses it, where "Acknowledge" would mislead. */
  dismissLabel?: string;
  /** Whether it takes a while to answer, and so can be silenced meanwhile. */
  takesTime?: boolean;
  /** Whether the person at this page caused it, which counts as acknowledging it. */
  ownDoing?: boolean;
  drill?: boolean;
}

interface Navigator {
  audioSession?: { type: string };
}
