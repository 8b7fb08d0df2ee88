// Ticks at round numbers of the shown unit, on an axis whose data are metric.
const low = (Math.min(cb_data.start, cb_data.end) - origin) * factor
const high = (Math.max(cb_data.start, cb_data.end) - origin) * factor
if (!(high > low) || !isFinite(high - low)) return []
const rough = (high - low) / 6
const power = 10 ** Math.floor(Math.log10(rough))
const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough)
const first = Math.ceil(low / step)
const count = Math.min(20, Math.floor(high / step) - first + 1)
return Array.from({length: count}, (_, i) => origin + ((first + i) * step) / factor)
