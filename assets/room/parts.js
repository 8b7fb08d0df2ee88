// Small ways to change the page. Only `set_html` takes markup, and only what the room has escaped.

export const find = (id) => document.getElementById(id)

export function set_text(id, text) {
  if (find(id).textContent !== text) find(id).textContent = text
}

// Unchanged markup is left alone, or a button could be replaced between a finger's press and its release.
export function set_html(id, html) {
  if (find(id).drawn !== html) find(id).innerHTML = find(id).drawn = html
}

export function on_choice(id, chosen, labels = {}) {
  for (const [value, {label}] of Object.entries(labels)) {
    find(id).append(Object.assign(document.createElement("button"), {value, textContent: label}))
  }
  for (const button of find(id).children) button.onclick = () => chosen(button.value)
}

export function show_choice(id, value) {
  for (const button of find(id).children) button.setAttribute("aria-pressed", button.value === value)
}
