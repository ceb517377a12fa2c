/** Reads JSON as slices of the original bytes, so that users' fields stay as they were written. Not a supported API. */
@NullMarked
package org.gearsloth.task.internal.json;

import org.jspecify.annotations.NullMarked;
