/** The transitions between a task's states, and the transaction that commits them. */
@NullMarked
package org.gearsloth.engine.lifecycle;

import org.jspecify.annotations.NullMarked;
