const shown = Number(((tick - origin) * factor).toFixed(6)) + 0
return shown.toLocaleString("en", {maximumFractionDigits: 6}) + (unit && shown ? ` ${unit}` : "")
