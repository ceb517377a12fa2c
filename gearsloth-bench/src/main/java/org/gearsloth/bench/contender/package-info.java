/** Starts Gearsloth and its peers, and submits tasks to them. */
@NullMarked
package org.gearsloth.bench.contender;

import org.jspecify.annotations.NullMarked;
