"""An order on each of the paper forms. Every one carries all that was typed, in the nearest block that it has."""

from services.tracking.forms.ics213rr import ics213rr
from services.tracking.forms.lc1 import lc1
from services.tracking.forms.macs420 import macs420
from services.tracking.forms.medical import medical
from services.tracking.forms.rims import rims

FORMS = {"macs420": macs420, "ics213rr": ics213rr, "rims": rims, "lc1": lc1, "medical": medical}
