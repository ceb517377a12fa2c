/** Reads and checks a task's fields, and makes ids. It may use the values of {@code gearman}, but no socket and no store. Not a supported API. */
@NullMarked
package org.gearsloth.task.internal;

import org.jspecify.annotations.NullMarked;
