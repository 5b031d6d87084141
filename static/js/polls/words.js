// Wording that the pages of incidents share.

export const TRIAGE = [
  { kind: "immediate", label: "Immediate", colour: "red" },
  { kind: "delayed", label: "Delayed", colour: "yellow" },
  { kind: "minor", label: "Minor", colour: "open" },
];

export const sayPatients = (counts) => TRIAGE.map(({ kind }) => `${counts[kind]} ${kind}`).join(", ");

export const incidentTitle = ({ drill, title }) => `${drill ? "DRILL" : "Mass casualty"}: ${title}`;

export function incidentStanding({ facilities, silent, left }) {
  const answered = `${facilities.length - silent.length} of ${facilities.length} have answered.`;
  return silent.length < facilities.length ? `${answered} Room left: ${sayPatients(left)}.` : answered;
}
