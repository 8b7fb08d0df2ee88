export function render({model}) {
  model.on("msg:custom", (href) => Object.assign(document.createElement("a"), {href, download: ""}).click())
}
