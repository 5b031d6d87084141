// Keeps the list of imports current while one is at work.

const PAUSE = 1000;

while (document.querySelector("#imports[data-working]")) {
  await new Promise((resolve) => setTimeout(resolve, PAUSE));
  const text = await fetch(location.pathname).then((response) => response.text(), () => "");
  const fresh = new DOMParser().parseFromString(text, "text/html").getElementById("imports");
  if (fresh) document.getElementById("imports").replaceWith(fresh);
}
