/** What a controller makes of a worker's answer, and how that gets safely to an ejector. */
@NullMarked
package org.gearsloth.engine.controller.outcome;

import org.jspecify.annotations.NullMarked;
