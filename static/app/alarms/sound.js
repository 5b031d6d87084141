// The page's sounds, and the button that says whether they can be heard.

import { icon } from "../components/basics.js";
import { byId, el, paint } from "../core/dom.js";
import { stored } from "../core/storage.js";

const NOTE_SECONDS = 0.18;
const TONES = {
  critical: { pitches: [988, 740, 988, 740, 988, 740], volume: 0.6 },
  warning: { pitches: [880, 660, 880], volume: 0.45 },
  notice: { pitches: [523, 784], volume: 0.3 },
  change: { pitches: [660, 880], volume: 0.25 },
};

/**
 * Made only on a page that gets alarms.
 * @type {AudioContext | undefined}
 */
let audio;
const chimesMuted = stored("chimes muted", false);

/** Whether the browser lets this page make sound. As a rule it does not until someone touches it. */
export function canSound() {
  return audio?.state === "running";
}

/**
 * Play a tone. People can mute the chime of a routine change, but never an alarm.
 * @param {keyof typeof TONES} kind
 */
export function play(kind) {
  if (!audio || !canSound() || (kind === "change" && chimesMuted.get())) return;
  const { pitches, volume } = TONES[kind];
  const oscillator = audio.createOscillator();
  const amplifier = audio.createGain();
  const start = audio.currentTime;
  const end = start + pitches.length * NOTE_SECONDS;
  pitches.forEach((pitch, index) => {
    oscillator.frequency.setValueAtTime(pitch, start + index * NOTE_SECONDS);
  });
  oscillator.type = kind === "critical" ? "triangle" : "sine";
  amplifier.gain.setValueAtTime(volume, start);
  amplifier.gain.setTargetAtTime(0, end - 0.05, 0.08);
  oscillator.connect(amplifier).connect(audio.destination);
  oscillator.start(start);
  oscillator.stop(end + 0.3);
}

function describeSound() {
  if (!canSound()) return { label: "Sound is off", icon: "volume-x", hint: "Press to turn it on" };
  if (chimesMuted.get()) {
    return { label: "Alarms only", icon: "volume-1", hint: "Press to chime on every change too" };
  }
  return { label: "Sound on", icon: "volume-2", hint: "Press to hear only alarms" };
}

/** Run the sound button, and take any touch of the page as leave to make sound. */
export function startSound() {
  // An iPhone treats a page's sound as ambient, which its silent switch mutes. Playback is not.
  if (navigator.audioSession) navigator.audioSession.type = "playback";
  audio = new AudioContext();
  const button = byId("sound");
  const show = () => {
    const description = describeSound();
    button.hidden = false;
    button.title = description.hint;
    button.toggleAttribute("data-off", !canSound());
    paint(button, icon(description.icon), el("span", {}, description.label));
  };
  button.onclick = () => {
    const wasOn = !button.hasAttribute("data-off");
    chimesMuted.set(wasOn && !chimesMuted.get());
    show();
  };
  // A phone call or a locked screen suspends the audio again.
  for (const moment of ["click", "keyup", "visibilitychange"]) {
    document.addEventListener(moment, () => audio?.resume());
  }
  audio.onstatechange = show;
  window.addEventListener("storage", show);
  show();
}
