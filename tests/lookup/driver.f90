! driver TABLE FIELDS OPTIONS [GIVEN]: the same as driver.c, through the Fortran module.
program driver
  use, intrinsic :: iso_fortran_env, only: real64
  use airtables
  implicit none
  type(airtable) :: table
  character(1000) :: path, fields, text
  real(real64) :: first, second
  real(real64), allocatable :: values(:)
  integer :: options, status, ended

  call get_command_argument(1, path)
  call get_command_argument(2, fields)
  call get_command_argument(3, text)
  read (text, *) options
  if (command_argument_count() == 3) then
    call table%open(path, fields, options)
  else
    call get_command_argument(4, text)
    call table%open(path, fields, options, given=text)
  end if
  write (*, '(a, 2es26.17e3, 1x, a)') table%axis_name(2), table%axis_range(2), table%species(3)
  allocate (values(table%count()))
  do
    read (*, *, iostat=ended) first, second
    if (ended /= 0) exit
    call table%lookup(first, second, values, status)
    write (*, '(i0, *(es26.17e3))') status, values
  end do
  call table%close()
end program
