/** Writes the figures of a run as Markdown and as a chart. */
@NullMarked
package org.gearsloth.bench.report;

import org.jspecify.annotations.NullMarked;
