/** How a task reaches a controller, how much may be under way, and what the roles say to each other. It has no threads. */
@NullMarked
package org.gearsloth.engine.delivery;

import org.jspecify.annotations.NullMarked;
