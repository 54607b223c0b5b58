"""What other systems lack, where no compiler here would notice."""

import re

from program import ROOT


def test_the_time_of_a_file_is_read_in_one_place():
    """macOS has another name for it."""
    sources = [*(ROOT / "src").rglob("*.[ch]"), *(ROOT / "include").rglob("*.h")]
    assert [path.name for path in sources if re.search(r"\bst_[acm]tim\b", path.read_text())] == \
        ["file_time.h"]
