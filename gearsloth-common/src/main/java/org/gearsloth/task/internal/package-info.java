/** Reading and writing tasks: JSON, dates, schedules and ids. Not a supported API. */
@NullMarked
package org.gearsloth.task.internal;

import org.jspecify.annotations.NullMarked;
