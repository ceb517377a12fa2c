/** Batching of wake-ups, shared with the daemons. Not a supported API. */
@NullMarked
package org.gearsloth.gearman.internal;

import org.jspecify.annotations.NullMarked;
