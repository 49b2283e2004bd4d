"""Users' timetables: a table or an SSIM file lists services, which are put on one clock and unrolled into legs."""
