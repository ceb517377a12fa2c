/** Reads and prints dates and lengths of time. Not a supported API. */
@NullMarked
package org.gearsloth.task.internal.time;

import org.jspecify.annotations.NullMarked;
