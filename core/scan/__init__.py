"""From a laser scan to a mosaic of disks."""
