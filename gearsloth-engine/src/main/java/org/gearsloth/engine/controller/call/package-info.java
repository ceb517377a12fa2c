/** A controller's calls of workers, and what it takes to learn what a job server does not tell about them. */
@NullMarked
package org.gearsloth.engine.controller.call;

import org.jspecify.annotations.NullMarked;
