/**
 * The task as users write it and controllers receive it. It may use {@code task.internal}, and the values and jobs of
 * {@code gearman}.
 */
@NullMarked
package org.gearsloth.task;

import org.jspecify.annotations.NullMarked;
