"""Print a checksum of the ids and type ids that Hugging Face's tokenizers gives each text or pair."""

import json
import sys
import zlib
from array import array

from tokenizers import Tokenizer

request = json.load(sys.stdin)
tokenizer = Tokenizer.from_str(request["Tokenizer"])
tokenizer.no_padding()
tokenizer.enable_truncation(request["Limit"])
inputs = [texts[0] if len(texts) == 1 else tuple(texts) for texts in request["Inputs"]]
sums = [zlib.crc32(array("q", e.ids + e.type_ids)) for e in tokenizer.encode_batch_fast(inputs)]
json.dump(sums, sys.stdout)
