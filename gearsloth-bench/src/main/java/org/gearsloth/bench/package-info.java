/** Measures Gearsloth and its peers on the same work. {@link org.gearsloth.bench.Bench} is the place to start. */
@NullMarked
package org.gearsloth.bench;

import org.jspecify.annotations.NullMarked;
