/** Applies what controllers report about their deliveries. */
@NullMarked
package org.gearsloth.engine.report;

import org.jspecify.annotations.NullMarked;
