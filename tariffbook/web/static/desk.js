// Conveniences only: every page works without them.
"use strict";

const POLL_MILLISECONDS = 700;
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const pause = () => new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));

function offerBack(button) {
  button.hidden = history.length < 2;
  button.addEventListener("click", () => history.back());
}

function takeDrops(form) {
  const input = form.querySelector("input[type=file]");
  const zone = form.querySelector(".drop");
  const status = form.querySelector("[data-upload-status]");
  const list = () => {
    const files = [...input.files];
    const megabytes = files.reduce((sum, file) => sum + file.size, 0) / 1e6;
    const limit = Number(form.dataset.limit);
    input.setCustomValidity(megabytes > limit ? `That is ${Math.ceil(megabytes)} MB, and the limit is ${limit} MB.` : "");
    status.textContent = input.validity.customError ? input.validationMessage : "";
    zone.querySelector(".chosen").replaceChildren(
      ...files.map((file) => Object.assign(document.createElement("li"), { textContent: file.name })),
    );
  };
  input.addEventListener("change", list);
  // On the whole page, since a browser would leave it to open a file that just misses the zone.
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  document.addEventListener("dragleave", () => zone.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    const kept = new DataTransfer();
    const files = new Map([...input.files, ...event.dataTransfer.files].map((file) => [file.name + file.size, file]));
    [...files.values()].slice(input.multiple ? 0 : -1).forEach((file) => kept.items.add(file));
    input.files = kept.files;
    list();
  });
  form.addEventListener("submit", () => (status.textContent = "Uploading…"));
  window.addEventListener("pageshow", list);
}

async function followJob(card) {
  const bar = card.querySelector("progress");
  const words = card.querySelector("#task");
  for (;;) {
    await pause();
    const response = await fetch(`/jobs/${card.dataset.job}`).catch(() => null);
    if (!response) {
      words.textContent = "The server doesn't answer. Check that it is still running.";
      continue;
    }
    const job = response.ok ? await response.json() : { finished: true };
    if (job.finished) return location.reload();
    words.textContent = job.task + (job.done ? `: ${job.done}` + (job.total ? ` of ${job.total}` : "") : "");
    if (job.done && job.total) Object.assign(bar, { max: job.total, value: job.done });
    else bar.removeAttribute("value");
  }
}

async function fillAwaited() {
  while (all("[data-awaited]").length) {
    await pause();
    const response = await fetch(location.href).catch(() => null);
    if (!response?.ok) return;
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const cell of all("[data-awaited]")) {
      const found = fresh.getElementById(cell.id);
      if (!found) cell.removeAttribute("data-awaited");
      else if (!found.hasAttribute("data-awaited")) cell.replaceWith(found);
    }
  }
}

function decideByKeys(form) {
  const note = form.elements.note;
  const switchedOn = form.querySelector("[data-shortcuts]");
  const status = form.querySelector("[data-armed]");
  let armed = null;
  const arm = (button) => {
    armed = button;
    status.textContent = button ? `Enter will ${button.textContent.toLowerCase()} this finding; Esc cancels.` : "";
  };
  form.querySelector(".keys").hidden = false;
  switchedOn.checked = localStorage.getItem("shortcuts") !== "off";
  switchedOn.addEventListener("change", () => localStorage.setItem("shortcuts", switchedOn.checked ? "on" : "off"));
  note.addEventListener("blur", () => arm(null));
  note.addEventListener("keydown", (event) => {
    if (event.key === "Escape") document.getElementById("finding").focus({ preventScroll: true });
    if (event.key === "Enter" && armed && !event.shiftKey && !event.isComposing) {
      event.preventDefault();
      form.requestSubmit(armed);
    }
  });
  document.addEventListener("keydown", (event) => {
    const typing = event.target.matches("textarea, select, input:not([type=checkbox])");
    if (typing || !switchedOn.checked || event.ctrlKey || event.metaKey || event.altKey) return;
    const control = all("[data-key]").find((one) => one.dataset.key === event.key.toLowerCase());
    if (!control) return;
    event.preventDefault();
    if (control.form !== form) return control.click();
    note.focus();
    arm(control);
  });
}

// The figures are asked for one schedule and period, so they must not be sent with another showing.
function holdFigures(form) {
  const choice = document.querySelector("[data-subject]");
  const button = form.querySelector("button.primary");
  choice.addEventListener("change", (event) => {
    if (event.target.type === "date") form.elements[event.target.name].value = event.target.value;
    else {
      button.disabled = true;
      button.textContent = "Press Change above first";
    }
  });
}

all("[data-back]").forEach(offerBack);
all("[data-upload]").forEach(takeDrops);
all("[data-job]").forEach(followJob);
all("[data-decision]").forEach(decideByKeys);
all("[data-figures]").forEach(holdFigures);
fillAwaited();
