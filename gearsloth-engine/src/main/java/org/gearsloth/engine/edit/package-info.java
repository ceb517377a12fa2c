/** Cancels and reschedules tasks on request. */
@NullMarked
package org.gearsloth.engine.edit;

import org.jspecify.annotations.NullMarked;
