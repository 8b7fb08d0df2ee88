"""How far an extraction can be trusted, in figures and in words."""

from dataclasses import dataclass

SHADOW_WARNING = 0.15
GROUND_WORDS = {
    "normalised": "Its heights are already above the ground (normalised), so z was used as it is.",
    "absent": "It has no ground points and looks normalised, so z was taken as height above the ground.",
    "doubtful": "Little bare ground shows. If its ground points were removed, heights will be too low.",
}


@dataclass(frozen=True)
class Quality:
    """Shares are from 0 to 1, inside the plot.

    Attributes
    ----------
    occupied
        The share of the plot under shrub returns.
    covered
        The share of that occupied ground which is inside a disk.
    empty
        The share of the disks' area which is over unoccupied ground.
    hidden
        The share of the plot in scan shadows; None unless it is a single scan.
    unscanned
        The share of the plot with no low return within a metre or so.
    removed
        How many thinned points were removed as "stems", "grass" and "strays".
    """

    ground: str
    occupied: float
    covered: float
    empty: float
    hidden: float | None
    unscanned: float
    stems: int
    grass_height: float
    removed: dict[str, int]

    @property
    def is_biased(self) -> bool:
        """Whether so much of the plot went unseen that a fit to it will be off."""
        unscanned = 0 if self.ground == "absent" else self.unscanned
        return max(self.hidden or 0, unscanned) > SHADOW_WARNING

    def notes(self) -> list[str]:
        notes = []
        if self.ground in GROUND_WORDS:
            notes.append(f"{GROUND_WORDS[self.ground]} If that is wrong, set the ground (--ground).")
        if self.hidden is not None and self.hidden > SHADOW_WARNING:
            notes.append(
                f"About {self.hidden:.0%} of the plot is hidden in scan shadows, which will bias density "
                "and cover low. Use a smaller plot, or merge scans from several positions."
            )
        elif self.is_biased:
            notes.append(
                f"About {self.unscanned:.0%} of the plot has no returns and counts as bare, which will bias "
                "density and cover low. Move the plot or make it smaller."
            )
        if not self.occupied:
            notes.append("No shrubs were found. If there are some, widen the slice or turn a removal off.")
        elif self.occupied > 0.02 and (self.covered < 0.75 or self.empty > 0.25):
            notes.append(
                f"The disks cover {self.covered:.0%} of the occupied ground, and {self.empty:.0%} of their "
                "area is empty. Try a smaller typical radius."
            )
        return notes
