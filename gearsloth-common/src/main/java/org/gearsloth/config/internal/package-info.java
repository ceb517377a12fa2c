/** Flags, files, certificates, plug-ins and logs. Not a supported API. */
@NullMarked
package org.gearsloth.config.internal;

import org.jspecify.annotations.NullMarked;
