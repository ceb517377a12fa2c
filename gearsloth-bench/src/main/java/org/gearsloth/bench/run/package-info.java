/** What the parts of a run share: the settings, the report, and races in which a contender fails alone. */
@NullMarked
package org.gearsloth.bench.run;

import org.jspecify.annotations.NullMarked;
