"""What a bill has to say besides its lines."""

from dataclasses import dataclass, field


@dataclass(slots=True)
class Notes:
    missing: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, other: "Notes") -> None:
        self.missing += other.missing
        self.assumptions += other.assumptions
        self.warnings += other.warnings
