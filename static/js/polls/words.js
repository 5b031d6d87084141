// Wording that the pages of incidents share.

export const TRIAGE = [
  { kind: "immediate", label: "Immediate", colour: "red" },
  { kind: "delayed", label: "Delayed", colour: "yellow" },
  { kind: "minor", label: "Minor", colour: "open" },
];

export const sayPatients = (counts) => TRIAGE.map(({ kind }) => `${counts[kind]} ${kind}`).join(", ");

export const sayUnavailable = ({ message }) => `${message} Its room is not counted.`;

export const incidentTitle = ({ drill, title }) => `${drill ? "DRILL" : "Mass casualty"}: ${title}`;

export function incidentStanding({ facilities, silent, left }) {
  const count = facilities.filter((offer) => offer.answered).length;
  const answered = `${count} of ${count + silent.length} have answered.`;
  return count ? `${answered} Room left: ${sayPatients(left)}.` : answered;
}
