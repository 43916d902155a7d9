"""Downloads an import, when the user has asked for that."""

import http.client
import io
import urllib.request
from functools import partial
from urllib.parse import quote

from owl_lite_reasoner.adapters.files import content, unpacking
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError

SILENCE_SECONDS = 30
TOTAL_SECONDS = 600
_ACCEPT = "application/rdf+xml, application/owl+xml;q=0.9, text/turtle;q=0.9, application/ld+json;q=0.7, */*;q=0.1"


def fetch(url: str, budget: Budget) -> content.Origin:
    # With no handler for other schemes, a redirect cannot lead to a file or an FTP server.
    opener = urllib.request.OpenerDirector()
    for name in ("Proxy", "HTTP", "HTTPS", "HTTPRedirect", "HTTPDefaultError", "Unknown"):
        opener.add_handler(getattr(urllib.request, name + "Handler")())
    opener.add_handler(urllib.request.HTTPErrorProcessor())
    buffer, allowance = io.BytesIO(), Budget(TOTAL_SECONDS)
    try:
        request = urllib.request.Request(quote(url, safe="%/:=&?~#+!$,;'@()*[]"), headers={"Accept": _ACCEPT})
        with opener.open(request, timeout=max(0.001, min(SILENCE_SECONDS, budget.remaining()))) as response:
            while chunk := response.read1(1 << 20):
                allowance.poll()
                budget.report("fetching", buffer.write(chunk) and buffer.tell())
                unpacking.check_size(buffer.tell(), url)
            if response.length:
                raise InputError("the download was cut short", url)
            base = response.geturl()
    except InputError:
        raise
    except (OSError, ValueError, http.client.HTTPException) as error:
        budget.poll()
        raise InputError(f"the download failed: {error}", url) from None
    return partial(content.read_bytes, buffer.getvalue(), url, base)
