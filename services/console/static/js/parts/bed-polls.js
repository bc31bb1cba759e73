// Bed polls.

import { session } from "../core/api.js";
import { covers, offices } from "../core/directory.js";
import { panel } from "../ui/layout.js";
import { table } from "../ui/table.js";

export default function bedPolls() {
  const hospitals = [...offices.values()].filter((it) => it.hospital && covers(session.me.office, it.id));
  return panel("Hospitals", {}, table([["Name", (it) => it.name]], hospitals, { none: "This office has no hospitals." }));
}
