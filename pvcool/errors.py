"""The error that a user can put right."""


class InputError(ValueError):
    """Wrong input. Each of `problems` names the file, the place and the remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)
