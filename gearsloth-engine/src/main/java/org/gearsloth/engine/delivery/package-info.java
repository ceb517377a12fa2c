/** How deliveries travel from runners to built-in controllers, how many may, and how the reports travel on to ejectors. */
@NullMarked
package org.gearsloth.engine.delivery;

import org.jspecify.annotations.NullMarked;
