"""Writes the analyses of an [incr tsdb()] profile as JSON Lines for `irtg induce shrg`.

Usage: export_profile.py PROFILE > analyses.jsonl
"""

import json
import sys
from pathlib import Path

from delphin import dmrs, itsdb, tsql
from delphin.codecs import dmrsjson, simplemrs
from delphin.exceptions import PyDelphinException

profile = Path(sys.argv[1])
for item, sentence, derivation, mrs in tsql.select("i-id i-input derivation mrs", itsdb.TestSuite(profile)):
    try:
        graph = dmrsjson.to_dict(dmrs.from_mrs(simplemrs.decode(mrs)))
    except (PyDelphinException, KeyError) as error:
        print(f"{item}: {error}", file=sys.stderr)
        continue
    print(json.dumps({"id": f"{profile.name}/{item}", "sentence": sentence, "derivation": derivation, "dmrs": graph}))
