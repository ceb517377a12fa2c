/** The work that every contender gets, and how it is timed. */
@NullMarked
package org.gearsloth.bench.trial;

import org.jspecify.annotations.NullMarked;
