// The chime. Browsers keep a page silent until someone touches it, and the page says when they do.

import { stored } from "./memory.js";

const control = document.getElementById("sound");
const audio = new AudioContext();
const muted = stored("muted", false);

// Each of these changes where an ambulance should go, or asks someone to act.
const MATTERS = ["declared", "held", "resumed", "cleared", "expired", "ended", "pending", "condition-started", "condition-ended", "notice-raised"];
export const matters = (event) => MATTERS.includes(event.kind);

const audible = () => audio.state === "running" && !muted.get();

function showState() {
  control.hidden = false;
  control.textContent = audible() ? "Sound on" : "Sound is off";
  control.title = audible() ? "Press to mute" : "Press to turn it on";
  control.toggleAttribute("data-off", !audible());
}

export function chime({ urgent = false } = {}) {
  if (!audible()) return;
  const pitches = urgent ? [880, 660, 880, 660] : [660, 880];
  const tone = audio.createOscillator();
  const volume = audio.createGain();
  const start = audio.currentTime;
  const end = start + pitches.length * 0.2 + 0.3;
  pitches.forEach((pitch, index) => tone.frequency.setValueAtTime(pitch, start + index * 0.2));
  volume.gain.setValueAtTime(0.3, start);
  volume.gain.setTargetAtTime(0, end - 0.4, 0.08);
  tone.connect(volume).connect(audio.destination);
  tone.start(start);
  tone.stop(end);
}

control.onclick = () => {
  muted.set(audible());
  audio.resume();
  showState();
};
for (const gesture of ["click", "keyup"]) document.addEventListener(gesture, () => audio.resume());
audio.onstatechange = showState;
window.addEventListener("storage", showState);
showState();
