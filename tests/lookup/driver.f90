! driver TABLE FIELDS OPTIONS [GIVEN]: the same as driver.c, through the Fortran module.
program driver
  use, intrinsic :: iso_fortran_env, only: real64
  use airtables
  implicit none
  type(airtable) :: table
  character(1000) :: path, fields, text
  real(real64) :: first(2000), second(2000)
  real(real64), allocatable :: values(:, :)
  integer :: options, status(2000), ended, unset, n, q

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
  do n = 0, size(first) - 1
    read (*, *, iostat=ended) first(n + 1), second(n + 1)
    if (ended /= 0) exit
  end do
  allocate (values(table%count(), n))
  call get_environment_variable("IN_ARRAYS", status=unset)
  if (unset == 0) call table%lookup_array(first(:n), second(:n), values, status(:n))
  do q = 1, n
    if (unset /= 0) call table%lookup(first(q), second(q), values(:, q), status(q))
    write (*, '(i0, *(es26.17e3))') status(q), values(:, q)
  end do
  call table%close()
end program
