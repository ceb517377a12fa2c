/** Makes a series' occurrences, and keeps the series up to date with them. */
@NullMarked
package org.gearsloth.engine.series;

import org.jspecify.annotations.NullMarked;
