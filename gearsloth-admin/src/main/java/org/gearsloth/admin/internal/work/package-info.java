/**
 * The worker behind {@code gearsloth work}, which gives each job to a command or a URL. It uses the Gearman library,
 * and no database.
 */
@NullMarked
package org.gearsloth.admin.internal.work;

import org.jspecify.annotations.NullMarked;
