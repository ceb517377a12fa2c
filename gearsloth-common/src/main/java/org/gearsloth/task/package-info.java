/** The task as users write it and controllers receive it. */
@NullMarked
package org.gearsloth.task;

import org.jspecify.annotations.NullMarked;
