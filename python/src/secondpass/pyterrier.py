"""secondpass as a stage of a PyTerrier pipeline."""

import pandas as pd

from secondpass._api import rerank
from secondpass._messages import Error
from secondpass._options import Option

try:
    import pyterrier as pt
except ModuleNotFoundError as missing:
    if missing.name != "pyterrier":
        raise
    raise ModuleNotFoundError("Secondpass needs PyTerrier: pip install 'pyterrier[java]'", name="pyterrier") from None

_NO_TEXT = "there are no documents"
_HOW_TO_ADD_TEXT = (
    'the results have no text. Ask the retriever for it with metadata=["docno", "text"], '
    'put pt.text.get_text(index, "text") before Secondpass(), or give it docs= or db='
)


class Secondpass(pt.Transformer):
    """Reranks a retriever's results, as in bm25 >> Secondpass(). It takes the options of secondpass.rerank."""

    def __init__(self, **options: Option) -> None:
        self.options = options

    def transform(self, inp: pd.DataFrame) -> pd.DataFrame:
        # PyTerrier learns what a stage needs from how it refuses an empty frame.
        pt.validate.result_frame(inp)
        try:
            return rerank(inp, **self.options)
        except Error as error:
            if str(error).startswith(_NO_TEXT):
                raise Error(_HOW_TO_ADD_TEXT) from None
            raise

    def get_parameter(self, name: str) -> Option:
        """With set_parameter, lets pt.GridSearch tune an option."""
        return self.options.get(name)

    def set_parameter(self, name: str, value: Option) -> None:
        self.options = {**self.options, name: value}

    def __repr__(self) -> str:
        options = ", ".join(f"{name}={value!r}" for name, value in self.options.items())
        return f"Secondpass({options})"
