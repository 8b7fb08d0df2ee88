// Name a chart for screen readers, to whom a canvas says nothing.
export default ({plot}) => {
  const el = Bokeh.index.find_one(plot)?.el
  if (el) Object.assign(el, {role: "img", ariaLabel: plot.tags[0]})
}
