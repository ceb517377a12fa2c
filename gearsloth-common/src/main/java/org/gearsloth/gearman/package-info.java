/**
 * A Gearman client and worker. Start with {@link org.gearsloth.gearman.GearmanClient} and {@link
 * org.gearsloth.gearman.GearmanWorker}. This package needs nothing but the JDK.
 */
@NullMarked
package org.gearsloth.gearman;

import org.jspecify.annotations.NullMarked;
