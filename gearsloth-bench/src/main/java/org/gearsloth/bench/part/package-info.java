/** The parts of the benchmark. Each measures one thing, and holds its figures against their targets. */
@NullMarked
package org.gearsloth.bench.part;

import org.jspecify.annotations.NullMarked;
