/** What all readers of people's input share. Not a supported API. */
@NullMarked
package org.gearsloth.task.internal.input;

import org.jspecify.annotations.NullMarked;
