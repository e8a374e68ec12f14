"""Train the tables of a phrase-based model, and hold any trained model for the later steps."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from uuid import uuid4

from kmr._support.progress import progress
from kmr.testbed.caching.fingerprints import code_digest, code_of, digest, is_ours, saved_digest
from kmr.testbed.experiment.bitexts import Packed
from kmr.testbed.models.directions import Writer
from kmr.testbed.models.front_end import FrontEnd
from kmr.testbed.models.model import MONOTONE, Model
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.smt import LanguageModel, Translator, train_phrase_table
from kmr.testbed.translators.smt.moses_toolkit import train_with_moses


@dataclass(eq=False, repr=False)
class Trained:
    """A trained model. One that the cache holds is read back only if a later step needs it."""

    study: Study
    front_end: FrontEnd
    writer: Writer
    key: str  # a digest of all that the model was made from
    code: list[str]  # the modules on which its translations depend
    in_memory: Model | None = None
    by_moses: bool = False  # whether Moses's own script trained it

    @classmethod
    def of(cls, model: Model, study: Study) -> "Trained":
        """Hold a model that was made elsewhere, such as a network or a user's own."""
        parts = model, model.translator, model.writer
        # What a user's own translator stores need not tell how it acts, so it is never reused.
        key = saved_digest(model.save) if all(map(is_ours, parts)) else uuid4().hex
        code = [code_of(part) for part in parts if is_ours(part)]
        return cls(study, model.front_end, model.writer, key, code, model)

    @cached_property
    def model(self) -> Model:
        return self.in_memory or Model.behind(self.front_end, self.folder)

    @cached_property
    def folder(self) -> Path:
        """Where the cache holds the model."""
        return self.study.cache.entry("model", self.key, self.code, self.model.save)

    @property
    def fingerprint(self) -> str:
        return digest(self.key, code_digest(self.code), self.decoder)

    @property
    def decoder(self) -> str:
        return self.study.settings.decoder

    @property
    def phrase_based(self) -> bool:
        return self.in_memory is None or isinstance(self.in_memory.translator, Translator)

    @property
    def has_distortion_limit(self) -> bool:
        translator = self.in_memory and self.in_memory.translator
        return getattr(translator, "has_distortion_limit", True)


def train_translator(
    bitexts: Sequence[Packed], language_model: LanguageModel, orientation: str
) -> Translator:
    """Cut a phrase table from the first bitext, and a table to back off to from any second."""
    table = train_phrase_table(*bitexts[0], orientation=orientation)
    backoff = train_phrase_table(*bitexts[1], orientation=orientation) if bitexts[1:] else None
    return Translator(table, language_model, backoff=backoff)


def train_tables(
    study: Study, front_end: FrontEnd, writer: Writer, bitexts: Sequence[Packed]
) -> Trained:
    """Train a phrase-based model into the cache, unless one from these bitexts is there."""
    settings = study.settings
    # Moses's script trains one table. For a system with two we train, and Moses decodes.
    by_moses = settings.decoder == "moses" and len(bitexts) == 1
    key = digest(
        *(side for bitext in bitexts for side in bitext),
        saved_digest(writer.save),
        settings.monotonicity,
        by_moses,
        study._all_english(),
    )
    code = [code_of(train_tables), code_of(writer)]
    trained = Trained(study, front_end, writer, key, code, by_moses=by_moses)
    # The thesis has a second reordering model for limit 0, which is kept in a sub-folder.
    homes = {"msd": "."} | ({"monotonicity": MONOTONE} if settings.monotonicity else {})

    def train_into(folder: Path) -> None:
        translators, english = {}, study._all_english() if settings.lm_text else None
        with progress("Building the tables"):
            writer.save(folder)
            for orientation, home in homes.items():
                if by_moses:
                    train_with_moses(*bitexts[0], folder / home, orientation, english)
                else:
                    translators[home] = train_translator(bitexts, study.language_model, orientation)
                    translators[home].save(folder / home)
        if translators:
            monotone = translators.get(MONOTONE)
            trained.in_memory = Model(front_end, translators["."], writer, monotone=monotone)

    trained.folder = study.cache.entry("model", key, code, train_into)
    return trained
