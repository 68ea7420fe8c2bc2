"""A run whose result is one file, such as `postedit` or `glossary`."""

import os
from dataclasses import dataclass
from typing import ClassVar

from yakugo.errors import InputError
from yakugo.jobs.job import Job
from yakugo.jobs.report.page import is_report
from yakugo.store import storage
from yakugo.store.run.outputs import SUMMARY, Outputs, clear_rejects, copy_rejects


def rejects_folder(out: str) -> str:
    """`rejects/terms-csv/` for `terms.csv`."""
    folder, name = os.path.split(out)
    return storage.join(folder, "rejects", name.replace(".", "-"))


@dataclass(frozen=True)
class FileJob(Job):
    """`out` is that file. Rejects go beside it, and everything else into a hidden folder that is removed at the end."""

    def beside(self, *names: str) -> str:
        return storage.join(os.path.dirname(self.out), *names)

    @property
    def outputs(self) -> Outputs:
        return Outputs(self.beside(f".{os.path.basename(self.out)}.yakugo"), ".yakugo", (), self.lease)

    @property
    def rejects(self) -> str:
        return rejects_folder(self.out)

    @property
    def staged_out(self) -> str:
        return self.path("out", os.path.basename(self.out))

    def files(self) -> dict[str, str]:
        """Where each staged file is published."""
        return {self.staged_out: self.out}

    def writes(self, path: str) -> bool:
        return path == self.out or storage.inside(path, self.rejects)

    def check(self) -> None:
        for path in self.files().values():
            storage.check_place(path)
        super().check()

    def publish(self) -> None:
        """The pipeline's last step."""
        copy_rejects(self.path("rejects"), self.rejects, self.beside())
        clear_rejects(storage.join(self.rejects, "failed"), self.beside())
        for staged, path in self.files().items():
            storage.copy(staged, path)
        storage.copy(self.path(SUMMARY), self.outputs.path(SUMMARY))


@dataclass(frozen=True)
class ReportedJob(FileJob):
    """One with a report beside its file."""

    command: ClassVar[str]

    def files(self) -> dict[str, str]:
        return super().files() | {self.path("report.html"): self.report()}

    def report(self) -> str:
        """`report.html` beside the output, unless that is something other than an earlier report of this command."""
        for name in ("report.html", f"{os.path.basename(self.out)}.report.html"):
            if not storage.exists(self.beside(name)) or is_report(self.beside(name), self.command):
                return self.beside(name)
        raise InputError(f"{self.beside(name)} exists and yakugo did not write it. Move it, or choose another --out.")
