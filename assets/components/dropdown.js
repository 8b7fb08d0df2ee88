export function render({model}) {
  const root = document.createElement("div")
  root.className = "field dropdown"
  root.innerHTML = `<label class="note" for="list"></label><select id="list"></select>`
  const [name, list] = root.children
  const draw = () => {
    name.textContent = model.label
    list.disabled = model.disabled
    // Replacing the options closes an open list, so that is done only when they differ.
    if (JSON.stringify(Array.from(list.options, (option) => option.value)) !== JSON.stringify(model.labels)) {
      list.replaceChildren(...model.labels.map((label) => new Option(label, label)))
    }
    list.selectedIndex = model.index
  }
  list.addEventListener("change", () => model.send_msg(list.value))
  model.on(["label", "disabled", "labels", "index"], draw)
  draw()
  return root
}
