/** The dashboard's server. Its page is in this package's resources. */
@NullMarked
package org.gearsloth.admin.internal.dashboard;

import org.jspecify.annotations.NullMarked;
